"""A technician at the page, and a program at its routes."""

import http.client
import json
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path


def soon(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


@dataclass
class Reply:
    status: int
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, serving):
        self.serving, self.url, self.desk = serving, serving.url, serving.server.desk
        self.host = serving.address.removeprefix("http://")

    def connection(self):
        return closing(http.client.HTTPConnection(self.host, timeout=60))

    def __call__(self, method, path, body=None, token=True, **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if isinstance(body, dict):
            body, headers["Content-Type"] = json.dumps(body), "application/json"
        if token:
            headers["Authorization"] = f"Bearer {self.serving.token if token is True else token}"
        with self.connection() as connection:
            connection.request(method, path, body, headers)
            reply = connection.getresponse()
            return Reply(
                reply.status, {name.lower(): value for name, value in reply.getheaders()}, reply.read()
            )

    def state(self, key):
        with self.connection() as connection:
            connection.request("GET", f"/api/runs/{key}/events")
            line = next(line for line in connection.getresponse() if line.startswith(b"data: "))
            return json.loads(line[6:])

    def submit(self, procedure, changes=None, job=None, **others):
        """The form, begun with a job of the lab."""
        jobs = self("GET", f"/api/forms/{procedure}").json["jobs"]
        values = next(each["values"] for each in jobs if each["name"] == (job or procedure)) | (changes or {})
        return self("POST", f"/api/forms/{procedure}", {"values": values, "batch": "0" * 8} | others)

    def question(self, key):
        """None once the run has ended."""
        task = self.desk.task(key)
        soon(lambda: task.operator.question or task.ended.is_set())
        return None if task.ended.is_set() else self.state(key)["own"]["question"]

    def answer(self, key, text=None):
        question = self.question(key)
        text = usual_answer(question["topic"]) if text is None else text
        assert (
            self("POST", f"/api/runs/{key}/answer", {"question": question["id"], "text": text}).status == 200
        )

    def answer_until(self, key, topic=None):
        while (question := self.question(key)) and question["topic"] != topic:
            self.answer(key, usual_answer(question["topic"], question["kind"]))
        return question


def usual_answer(topic, kind=None):
    return "3 h" if topic == "soak" else "n" if topic == "doubt" else "y" if kind == "yes_no" else ""


# The page is deaf for a moment to a bouncing switch. Its clock is put forward, so that no test waits for that.
_CLOCK = "{ const now = performance.now.bind(performance); window.ahead = 0; performance.now = () => now() + ahead; }"


class Technician:
    def __init__(self, page, url):
        self.page = page
        page.add_init_script(_CLOCK)
        page.goto(url)

    def fill_in(self, procedure, job=None, **values):
        page = self.page
        page.click("header a[href='#/new']")
        page.click(f"a[href='#/new/{procedure}']")
        page.wait_for_selector("#start")
        if job:
            page.select_option("#saved", job)
        page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
        for key, value in values.items():
            name = f"[name='{key.replace('__', '.')}']"
            if isinstance(value, list):
                for box in page.locator(name).all():
                    box.set_checked(box.get_attribute("value") in value)
            elif page.locator(f"select{name}").count():
                page.select_option(name, value)
            else:
                page.fill(name, value)

    def until(self, expression):
        """Playwright's own waiting looks ever less often, and so loses up to half a second each time."""
        return soon(lambda: self.page.evaluate(expression))

    def topic(self):
        """Of the next question; None once the result is shown."""
        shown = "[...document.querySelectorAll('form.question, .verdict')].map((each) => each.dataset.topic)"
        return self.until(shown)[0]

    def answer(self, text=None):
        """By the keyboard alone."""
        page = self.page
        number, topic, is_yes_no = page.locator("form.question").evaluate(
            """(form) => {
                ahead += 260;
                return [form.dataset.question, form.dataset.topic, Boolean(form.querySelector("[data-key]"))];
            }"""
        )
        text = usual_answer(topic, "yes_no" if is_yes_no else None) if text is None else text
        page.keyboard.type(text)
        if not is_yes_no:
            page.keyboard.press("Enter")
        self.until(f"!document.querySelector(`[data-question='{number}']`)")

    def answer_until(self, topic=None):
        while self.topic() not in (topic, None):
            self.answer()

    def download(self, preview=False):
        if not preview:
            # Drawing every page takes as long again as the PDF.
            self.page.route("**/pages?*", lambda route: route.fulfill(json=[]))
        self.page.click("#tab-certificate")
        with self.page.expect_download() as download:
            self.page.click("a.primary[download]")
        download.value.save_as(path := Path.cwd() / download.value.suggested_filename)
        return path
