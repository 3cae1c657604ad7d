"""Runs the named parts of the deployment tests, and ends with `N passed, N failed`."""

import argparse
import signal
import sys
import unittest


class Result(unittest.TextTestResult):
    passed = 0

    def addSuccess(self, test: unittest.TestCase) -> None:
        super().addSuccess(test)
        self.passed += 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", default="", help="run only tests whose name holds this")
    parser.add_argument("parts", nargs="+")
    arguments = parser.parse_args()

    # As an exception, so that containers and replicas are cleaned up.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{arguments.filter}*"]
    suite = loader.loadTestsFromNames([f"tests.deploy.{part}_test" for part in arguments.parts])
    try:
        result = unittest.TextTestRunner(sys.stdout, verbosity=2, resultclass=Result).run(suite)
    finally:
        unittest.case.doModuleCleanups()
    assert isinstance(result, Result)
    print(f"{result.passed} passed, {len(result.failures) + len(result.errors)} failed")
    return 0 if result.passed and result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main())
