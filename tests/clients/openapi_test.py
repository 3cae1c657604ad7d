"""Scenes and replies against the schemas. tests/service/openapi_test.c has the tables."""

import json

import jsonschema

from tests.clients.support import BLOCK, CHECKOUT, EXAMPLE_SCENES, FIXTURES, OPENAPI, ClientTest


def complaints(schema, value):
    root = {"$ref": f"#/components/schemas/{schema}", "components": OPENAPI["components"]}
    return [error.message for error in jsonschema.Draft202012Validator(root).iter_errors(value)]


class OpenApiTest(ClientTest):
    def test_is_served(self):
        reply = self.daemon.request("GET", "/openapi.json")
        self.assertEqual(reply.headers["Content-Type"], "application/json")
        self.assertEqual(json.loads(reply.body), OPENAPI)
        for schema in OPENAPI["components"]["schemas"].values():
            jsonschema.Draft202012Validator.check_schema(schema)

    def test_fixture_scenes_are_valid(self):
        paths = [*FIXTURES.glob("scenes/*.json"), FIXTURES / "json/shader.json",
                 *CHECKOUT.glob("clients/curl/*.json")]
        self.assertGreater(len(paths), 5)
        for path in paths:
            self.assertEqual(complaints("Scene", json.loads(path.read_text())), [], path)

    def test_examples_are_valid_and_draw(self):
        own = OPENAPI["components"]["requestBodies"]["Source"]["content"]["application/json"]
        scenes = [*(example["value"] for example in own["examples"].values()),
                  *(json.loads(path.read_text()) for path in EXAMPLE_SCENES)]
        for scene in scenes:
            self.assertEqual(complaints("Scene", scene), [])
            reply = self.daemon.post("/v1/render?width=32", json.dumps(scene).encode())
            self.assertEqual((reply.status, reply.warnings), (200, []), scene)

    def test_schema_and_daemon_refuse_the_same_mistakes(self):
        triangle = {"positions": [0, 0, 0, 1, 0, 0, 0, 1, 0], "label": "fine", "_note": 1}
        self.assertEqual(complaints("Scene", triangle), [])
        for mistake in ({"colours": [1]}, {"width": 0}, {"shading": "toon"}, {"indices": "0,1,2"},
                        {"topology": "quads"}, {"material": {"metallic": 2}}, {"input": "stl"},
                        {"normals": {"base64": "", "buffer": "b"}}, {"shader": {"fragment": ""}},
                        {"vertexBuffers": [{"data": [0], "attributes": [{"format": "float3"}]}]}):
            scene = {**triangle, **mistake}
            self.assertNotEqual(complaints("Scene", scene), [], mistake)
            reply = self.daemon.post("/v1/render", json.dumps(scene).encode())
            self.assertEqual(reply.status, 400, mistake)
            self.assertEqual(complaints("Problem", json.loads(reply.body)), [])

    def test_replies_are_as_described(self):
        sliced = (FIXTURES / "3mf/sliced.3mf").read_bytes()  # no bounds, and a warning
        for schema, reply in (
            ("Inspection", self.daemon.post("/v1/inspect", BLOCK.read_bytes())),
            ("Inspection", self.daemon.post("/v1/inspect", sliced)),
            ("Capabilities", self.daemon.request("GET", "/v1/capabilities")),
        ):
            value = json.loads(reply.body)
            self.assertEqual(complaints(schema, value), [])
            self.assertCountEqual(value, OPENAPI["components"]["schemas"][schema]["properties"])
