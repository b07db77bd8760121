// Where site storage is blocked or full, even naming it throws. The page then only forgets.
export function remember(storage, key, text) {
  try {
    window[storage].setItem(key, text);
  } catch {}
}

export function recall(storage, key) {
  try {
    return window[storage].getItem(key);
  } catch {
    return null;
  }
}
