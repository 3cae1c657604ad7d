"""The shell commands of a page of the manual."""

import re
import shlex
import subprocess

from tests.clients.support import BUILD, CHECKOUT

_ASSIGNMENTS = r"(?:\w+=\S*\s+)*"
# These would build, install, serve for ever or need a container engine.
_NOT_RUN = re.compile(
    rf"\s*(?:sudo\s+)?{_ASSIGNMENTS}"
    r"((?:make|docker|podman|git|cd vertexd|kubectl|pip|apt|apt-get|dpkg|systemctl|\S*\bvertexd)"
    r"(?:\s.*)?)$"
)


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def split_commands(page):
    """Gives a script of what can be run, and the words of each command that cannot."""
    script, left_out = [], []
    for block in code_blocks(page, "sh"):
        for line in re.findall(r"(?:.*\\\n)*.*\n", block):
            command = _NOT_RUN.match(line.replace("\\\n", " "))
            if command:
                left_out.append(shlex.split(command[1], comments=True))
            else:
                script.append(line)
    return "".join(script), left_out


def _make_targets():
    makefiles = [CHECKOUT / "Makefile", *CHECKOUT.glob("*/*.mk"), *CHECKOUT.glob("tests/*/*.mk")]
    text = "".join(path.read_text() for path in makefiles)
    return set(" ".join(re.findall(r"^([a-z][\w -]*):(?!=)", text, re.MULTILINE)).split())


def unknown_words(words):
    """The targets, flags and files that a command names, and that are not there."""
    folders = "|".join(re.escape(path.name) for path in CHECKOUT.iterdir() if path.name != "build")
    unknown = [
        word
        for word in words[1:]
        if re.fullmatch(rf"(\./)?({folders})/[\w./-]*", word) and not (CHECKOUT / word).exists()
    ]
    if words[0] == "make":
        own = re.split(r" (?:&+|\|\||;)(?: |$)", " ".join(words[1:]))[0].split()
        plain = [word for word in own if re.fullmatch(r"[a-z][\w-]*", word) and word in words]
        unknown += sorted(set(plain) - _make_targets())
    elif words[0].endswith("vertexd"):
        usage = subprocess.check_output([BUILD / "vertexd", "--help"], text=True)
        flags = {word.partition("=")[0] for word in words if word.startswith("--")}
        unknown += sorted(flags - set(re.findall(r"--[\w-]+", usage)))
    elif words[0] in ("docker", "podman") and words[1:2] == ["build"]:
        names_file = {"-f", "--file"} & set(words)
        if not names_file and not (CHECKOUT / words[-1] / "Dockerfile").exists():
            unknown.append("Dockerfile")
    return unknown
