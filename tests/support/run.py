"""Runs unittest suites from the top of the checkout, and ends with `N passed, N failed`."""

import argparse
import fnmatch
import importlib
import os
import signal
import sys
import unittest


class Result(unittest.TextTestResult):
    passed = 0

    def addSuccess(self, test: unittest.TestCase) -> None:
        super().addSuccess(test)
        self.passed += 1


def cases(folder: str, suite: str, pattern: str) -> list[unittest.TestCase]:
    module = importlib.import_module(f"tests.{folder}.{suite}_test")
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
    parser.add_argument("folder", help="under tests/")
    parser.add_argument("suites", nargs="+")
    arguments = parser.parse_args()

    # Clients read these, and must reach nothing but the tests' own servers.
    for name in [name for name in os.environ if name.startswith("VERTEXD_")]:
        del os.environ[name]
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = "localhost,127.0.0.1,::1"
    sys.path.insert(0, "clients/python")
    # As an exception, so that daemons and containers are cleaned up.
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    suite = unittest.TestSuite()
    for name in arguments.suites:
        suite.addTests(cases(arguments.folder, name, arguments.filter))
    try:
        result = unittest.TextTestRunner(sys.stdout, verbosity=2, resultclass=Result).run(suite)
    finally:
        unittest.case.doModuleCleanups()
    assert isinstance(result, Result)
    print(f"{result.passed} passed, {len(result.failures) + len(result.errors)} failed")
    # A filter may be meant for another of `make test`'s suites.
    return 0 if result.wasSuccessful() and (result.passed or arguments.filter != "*") else 1


if __name__ == "__main__":
    sys.exit(main())
