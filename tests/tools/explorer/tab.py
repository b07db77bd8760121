"""The explorer's page in a browser, used as a person would use it."""

import shutil

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 120_000  # ms; a worker may have to compile the solver


class Tab:
    def __init__(self, page):
        self.page = page

    def settle(self):
        self.page.wait_for_selector("body[data-status]:not(.busy)")

    def press(self, selector):
        self.page.click(selector)
        self.settle()

    def key(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def use(self, tool, *strands):
        self.page.check(f"#tool [value={tool}]")
        for strand in strands:
            self.press(f"[data-strand='{strand}']")

    def enter(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)
        self.key("Enter")

    def problem(self, label):
        field = self.page.get_by_label(label, exact=True)
        return self.text("#" + field.get_attribute("aria-describedby"))

    def text(self, selector):
        return self.page.text_content(selector)

    def rows(self, selector):
        return self.page.locator(f"{selector} tbody tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        )

    def download(self, button, folder):
        with self.page.expect_download() as download:
            self.page.click(button)
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    @property
    def status(self):
        return self.page.get_attribute("body", "data-status")

    @property
    def picture(self):
        return self.page.evaluate("document.getElementById('view').toDataURL()")
