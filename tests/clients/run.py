"""Runs the named suites of this folder, from the top of the checkout."""

import argparse
import fnmatch
import importlib
import os
import sys
import unittest


def cases(suite: str, pattern: str) -> list[unittest.TestCase]:
    module = importlib.import_module(f"tests.clients.{suite}_test")
    groups = unittest.defaultTestLoader.loadTestsFromModule(module)
    return [
        case
        for group in groups
        if isinstance(group, unittest.TestSuite)
        for case in group
        if isinstance(case, unittest.TestCase)
        and fnmatch.fnmatch(f"{suite}/{case.id().rpartition('.test_')[2]}", pattern)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", default="*", help="such as 'vxthumb/*'")
    parser.add_argument("suites", nargs="+")
    arguments = parser.parse_args()

    # The clients read these, and must reach nothing but the tests' own servers.
    for name in list(os.environ):
        if name.startswith("VERTEXD_") or name.lower().endswith("_proxy"):
            del os.environ[name]
    sys.path.insert(0, "clients/python")

    chosen = [case for suite in arguments.suites for case in cases(suite, arguments.filter)]
    result = unittest.TextTestRunner().run(unittest.TestSuite(chosen))
    broken = {getattr(case, "test_case", case).id() for case, _ in result.failures + result.errors}
    passed = result.testsRun - len(broken & {case.id() for case in chosen})
    print(f"{passed} passed, {len(broken)} failed")
    return 0 if result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main())
