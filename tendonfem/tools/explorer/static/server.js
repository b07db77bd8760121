// Requests to `app.py`.

// `problems` holds a key and a message for each fault in the case.
export class Refusal extends Error {
  constructor(problems) {
    super(problems.map(({ message }) => message).join("; "));
    this.problems = problems;
  }
}

export async function request(method, path, inputs) {
  const body = inputs && JSON.stringify(inputs);
  const response = await fetch("api/" + path, { method, body }).catch(() => {
    throw new Error("The explorer is not running. Start it again with “tendonfem explore”.");
  });
  if (response.status === 422) throw new Refusal((await response.json()).problems);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function ask(method, path, inputs) {
  return (await request(method, path, inputs)).json();
}
