"""The Compose file and the Kubernetes manifests, as far as they can be checked unapplied."""

import re
import shutil
import unittest
from pathlib import Path
from typing import Any

import yaml
from kubernetes.client import models

from tests.deploy.tools import DAEMON, run

SIMPLE_TYPES = {"str": str, "int": int, "bool": bool, "object": object}


def assert_fits(value: Any, type_name: str, where: str) -> None:
    """Against the classes that are generated from the Kubernetes API's schema."""
    if type_name in SIMPLE_TYPES:
        assert isinstance(value, SIMPLE_TYPES[type_name]), f"{where} is no {type_name}"
    elif container := re.fullmatch(r"list\[(.*)\]|dict\(str, (.*)\)", type_name):
        for member in value if container[1] else value.values():
            assert_fits(member, container[1] or container[2], f"{where}[]")
    else:
        model = getattr(models, type_name)
        names = {key: name for name, key in model.attribute_map.items()}
        for key, member in value.items():
            assert key in names, f"{where} has no field {key}"
            assert_fits(member, model.openapi_types[names[key]], f"{where}.{key}")
        model(**{names[key]: member for key, member in value.items()})  # wants required fields


def default_of(flag: str) -> int:
    return int(re.findall(rf"--{flag} .*default (\d+)", run(DAEMON, "--help"))[0])


class Kubernetes(unittest.TestCase):
    def setUp(self) -> None:
        self.objects = list(yaml.safe_load_all(run("kubectl", "kustomize", "deploy")))

    def find(self, kind: str, name: str) -> Any:
        return next(o for o in self.objects if (o["kind"], o["metadata"]["name"]) == (kind, name))

    def test_objects_fit_the_api(self) -> None:
        for item in self.objects:
            version = item["apiVersion"].split("/")[-1].upper()
            # Debian's client knows autoscaling/v2 by its last beta name.
            if not hasattr(models, version + item["kind"]):
                version += "beta2"
            assert_fits(item, version + item["kind"], item["kind"])

    def test_selectors_and_the_proxy_name_what_exists(self) -> None:
        pods = {
            name: self.find("Deployment", name)["spec"]["template"]
            for name in ("vertexd", "vertexd-haproxy")
        }
        for name, service in ("vertexd", "vertexd-replicas"), ("vertexd-haproxy", "vertexd"):
            labels = pods[name]["metadata"]["labels"]
            self.assertEqual(self.find("Service", service)["spec"]["selector"], labels)
            budget = self.find("PodDisruptionBudget", name)
            self.assertEqual(budget["spec"]["selector"]["matchLabels"], labels)
        (volume,) = pods["vertexd-haproxy"]["spec"]["volumes"]
        mounted = self.find("ConfigMap", volume["configMap"]["name"])["data"]["haproxy.cfg"]
        self.assertEqual(mounted, Path("deploy/haproxy.cfg").read_text())
        most = self.find("HorizontalPodAutoscaler", "vertexd")["spec"]["maxReplicas"]
        self.assertLess(most, min(map(int, re.findall(r"server-template \w+ (\d+)", mounted))))

    def test_a_pod_has_time_to_drain(self) -> None:
        pod = self.find("Deployment", "vertexd")["spec"]["template"]["spec"]
        variables = {item["name"]: item["value"] for item in pod["containers"][0]["env"]}
        needed_ms = int(variables["VERTEXD_DRAIN_GRACE_MS"]) + default_of("timeout-ms")
        self.assertGreater(pod["terminationGracePeriodSeconds"] * 1000, needed_ms)


class Compose(unittest.TestCase):
    def test_is_valid_and_names_files_that_exist(self) -> None:
        compose = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
        services = yaml.safe_load(run(*compose, "-f", "deploy/compose.yaml", "config"))["services"]
        build = services["vertexd"]["build"]
        self.assertTrue(Path(build["context"], build["dockerfile"]).samefile("deploy/Dockerfile"))
        self.assertIn(str(Path("deploy/haproxy.cfg").resolve()), str(services["haproxy"]))


class Settings(unittest.TestCase):
    def test_every_variable_that_is_named_exists(self) -> None:
        # The daemon would ignore a misspelt one.
        files = [*Path("deploy").rglob("*"), Path("docs/deployment.md")]
        text = "".join(path.read_text() for path in files if path.is_file())
        named, known = (set(re.findall(r"VERTEXD_\w+", t)) for t in (text, run(DAEMON, "--help")))
        self.assertTrue(named)
        self.assertEqual(named - known, set())
