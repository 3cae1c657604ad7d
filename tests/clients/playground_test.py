"""The playground in Chromium. It leaves screenshots in the build folder, to be looked at."""

import base64
import json
import os
import subprocess

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

from tests.clients.support import (
    BLOCK, BUILD, EXAMPLE_SCENES, GREEN, OPENAPI, PATIENCE, TOKEN, ClientTest, count_requests,
    pixel, plain_png,
)
from tests.support.browser import running_browser
from tests.support.daemon import running_daemon

MARKUP = "<img src=x onerror=alert(1)>"


class PlaygroundTest(ClientTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.browser = cls.enterClassContext(running_browser())

    def setUp(self):
        super().setUp()
        self.emulate(1440, 900, "light")
        self.open(self.daemon)

    def tearDown(self):
        # The browser logs each 4xx, which some tests ask for.
        entries = self.browser.get_log("browser")
        self.assertEqual([entry for entry in entries if entry["source"] != "network"], [])

    def emulate(self, width, height, scheme):
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def wait(self, condition):
        return WebDriverWait(self.browser, PATIENCE, 0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: self.find("#stage").get_attribute("aria-busy") == "false")

    def open(self, daemon):
        self.browser.get(daemon.url)
        self.settle()

    def screenshot(self, name):
        (BUILD / "playground").mkdir(exist_ok=True)
        self.browser.save_screenshot(str(BUILD / f"playground/{name}.png"))

    def facts(self, name):
        rows = self.browser.find_elements(By.CSS_SELECTOR, f"#{name} li")
        return {row.find_element(By.TAG_NAME, "span").text:
                row.find_element(By.TAG_NAME, "output").text for row in rows}

    def drop(self, *paths):
        """As the system does it, so that folders work too."""
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        before = self.find("#command").text
        for step in ("dragEnter", "dragOver", "drop"):
            self.browser.execute_cdp_cmd(
                "Input.dispatchDragEvent", {"type": step, "x": 700, "y": 300, "data": data})
        self.wait(lambda: self.find("#command").text != before)
        self.settle()

    def set_option(self, name, value):
        field = self.find(f"[name={name}]")
        if field.tag_name == "select":
            Select(field).select_by_value(value)
        else:
            field.send_keys(value)
        self.settle()

    def type_scene(self, text):
        self.find("#scene").send_keys(Keys.CONTROL, "a")
        self.find("#scene").send_keys(text)
        self.settle()

    def orbit(self, across, down):
        drag = ActionChains(self.browser, duration=20).click_and_hold(self.find("#stage"))
        for _ in range(10):
            drag.move_by_offset(across // 10, down // 10)
        drag.release().perform()
        self.settle()

    def shown(self):
        """The bytes of the picture on the page."""
        self.assertFalse(self.find("#error").is_displayed(), self.find("#error").text)
        frame = self.browser.execute_cdp_cmd("Page.getFrameTree", {})["frameTree"]["frame"]["id"]
        wanted = {"frameId": frame, "url": self.find("#picture").get_attribute("src")}
        found = self.browser.execute_cdp_cmd("Page.getResourceContent", wanted)
        return base64.b64decode(found["content"])

    def assert_command_gives_the_picture(self):
        command = self.find("#command").get_attribute("textContent")
        subprocess.run(["sh", "-c", command], cwd=self.folder, check=True, capture_output=True,
                       env={**os.environ, "VERTEXD_TOKEN": TOKEN}, timeout=PATIENCE)
        name = self.find("#download").get_attribute("download")
        self.assertEqual((self.folder / name).read_bytes(), self.shown(), command)

    def test_is_served_under_a_strict_policy(self):
        policy = self.daemon.request("GET", "/").headers["Content-Security-Policy"]
        self.assertIn("default-src 'none'", policy)
        self.assertNotIn("unsafe", policy)
        self.assertEqual(self.daemon.request("GET", "/playground/nothing.js").status, 404)
        self.assertEqual(self.browser.get_log("browser"), [])

    def test_offers_every_option(self):
        fields = self.browser.find_elements(By.CSS_SELECTOR, "#options [name]")
        references = OPENAPI["paths"]["/v1/render"]["post"]["parameters"]
        self.assertCountEqual([field.get_attribute("name") for field in fields],
                              [reference["$ref"].rpartition("/")[2] for reference in references])

    def test_draws_each_example(self):
        self.screenshot("start")
        for path in EXAMPLE_SCENES:
            self.find(f"#examples [value='{path.name}']").click()
            self.wait(lambda: self.find("#scene").get_attribute("value") == path.read_text())
            self.settle()
            self.assertEqual(self.shown(), self.daemon.post("/v1/render", path.read_bytes()).body)
            self.assert_command_gives_the_picture()
            self.screenshot(path.stem)
        self.emulate(390, 1500, "light")
        self.assertLess(self.browser.execute_script("return document.body.scrollWidth"), 391)
        self.screenshot("narrow")

    def test_measures_and_orbits_a_dropped_model(self):
        uploads = count_requests(self.daemon, "asset_post")
        self.drop(self.write("it's a $(block).stl", BLOCK.read_bytes()))
        wanted = {"format": "stl", "size": "4 × 3 × 2", "area": "40", "volume": "12"}
        self.assertLessEqual(wanted.items(), self.facts("measures").items())
        self.orbit(100, 40)
        self.set_option("edges", "sharp")
        self.set_option("color", "#e76f51")
        self.assertIn("azimuth=-15&elevation=45", self.find("#command").text)
        self.assert_command_gives_the_picture()
        self.assertEqual(self.facts("timings")["parse"], "cached")
        self.assertEqual(count_requests(self.daemon, "asset_post"), uploads + 1)
        self.emulate(1440, 900, "dark")
        self.screenshot("model-dark")

        self.set_option("view", "right")
        self.find("#stage").send_keys(Keys.ARROW_LEFT)
        self.settle()
        self.assertIn("render?azimuth=100&elevation=0&color", self.find("#command").text)
        self.find("[type=reset]").click()
        self.settle()
        self.assertEqual(self.shown(), self.daemon.post("/v1/render", BLOCK.read_bytes()).body)

    def test_outlives_the_eviction_of_its_asset(self):
        self.drop(self.write("block.stl", BLOCK.read_bytes()))
        asset = json.loads(self.daemon.post("/v1/assets", BLOCK.read_bytes()).body)["id"]
        self.daemon.request("DELETE", f"/v1/assets/{asset}")
        for name, value in (("format", "jpeg"), ("view", "top")):
            self.set_option(name, value)
            self.assert_command_gives_the_picture()
        self.assertEqual(self.daemon.request("HEAD", f"/v1/assets/{asset}").status, 200)

    def test_takes_several_files_or_a_folder(self):
        model = self.write_square(".", "a, b;c.png")
        texture = self.write("a, b;c.png", plain_png(GREEN))
        self.set_option("shading", "unlit")
        self.find("#files").send_keys(f"{model.resolve()}\n{self.folder / 'paint.mtl'}")
        self.wait(lambda: self.facts("file-list"))
        self.settle()
        self.assertIn("a, b;c.png", self.facts("warnings")["missing_texture"])
        self.screenshot("warning")
        self.write_square("kit", "maps/skin.png")
        self.write("kit/maps/skin.png", plain_png(GREEN))
        for paths in ([texture, model, self.folder / "paint.mtl"], [self.folder / "kit"]):
            self.drop(*paths)
            self.assertEqual((pixel(self.shown()), self.facts("warnings")), (GREEN, {}))
            self.assert_command_gives_the_picture()

    def test_shows_errors_and_warnings_as_text(self):
        self.type_scene(json.dumps({MARKUP: 1}))
        self.assertEqual(self.find("#error-title").text, "400 unknown_key")
        self.assertIn(MARKUP, self.find("#error").text)
        self.screenshot("error")
        self.type_scene('{"positions": [0,0,0, 1,0,0, 0,1,0], "label": "it\'s mended"}')
        self.assertEqual(self.facts("measures")["area"], "0.5")
        self.assert_command_gives_the_picture()
        self.drop(self.write(f"{MARKUP}.obj", self.write_square(".", "x").read_text().replace(
            "paint.mtl", MARKUP)))
        self.assertIn(f"{MARKUP}.obj", self.facts("file-list"))
        self.assertIn(MARKUP, self.facts("warnings")["missing_material"])
        self.assertEqual(self.browser.find_elements(By.CSS_SELECTOR, "img[src=x]"), [])

    def test_copies_the_command(self):
        command = self.find("#command").get_attribute("textContent")
        self.find("#copy").click()
        self.wait(lambda: self.find("#copy").text == "Copied")
        self.find("#scene").send_keys(Keys.CONTROL, "a", "v")
        self.assertEqual(self.find("#scene").get_attribute("value"), command)

    def test_works_with_a_token_and_without_a_cache(self):
        with running_daemon("--workers", "1", "--token", TOKEN, "--cache-mb", "0") as guarded:
            self.open(guarded)
            self.assertEqual(self.find("#error-title").text, "401 unauthorized")
            self.screenshot("token")
            self.find("#token").send_keys(TOKEN, Keys.ENTER)
            self.settle()
            self.drop(self.write("block.stl", BLOCK.read_bytes()))
            self.orbit(-60, 0)
            self.assert_command_gives_the_picture()
            self.assertNotIn(TOKEN, self.find("#command").text)
            self.assertEqual(count_requests(guarded, "asset_"), 0)
