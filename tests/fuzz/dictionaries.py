"""Each target's dictionary: the words in its readers' own sources, and its format's syntax."""

import re
from pathlib import Path

WORD = re.compile(r'"([A-Za-z#_][\w./:-]{1,40})(?<!\.h)"')
NUMBERS = "-1 0.5 1e38 1e308 1e-45 nan -inf 255 65535 2147483647 4294967295 9223372036854775807"
JSON = r'":0, ":[0,1,2], ":{}, ":"", ":true, null /**/ \u0000 \ud800'
XML = '="0" /> </ <!-- --> <![CDATA[ ]]> &amp; &#x20; <!DOCTYPE <!ENTITY <?xml'
FORM = '--cut boundary= filename=" filename*=UTF-8 ../ %20'
MARKERS = "IHDR PLTE tRNS IDAT IEND VP8X VP8L ALPH ANIM ANMF Adobe JFIF"
JPEG = " ".join(f"\xff{chr(marker)}" for marker in b"\x00\xc0\xc1\xc2\xc4\xd0\xd9\xda\xdb\xdd\xee")

# Sources, then other words with spaces between.
WORDS = {
    "text": ("proto/scene/o*.c core/client/glsl/*.c", f"{NUMBERS} %00 rgb( /* */ #line #if [2];"),
    "json": ("proto/wire/json/*.c proto/wire/layout.c proto/scene/*.[ch]", f"{NUMBERS} {JSON}"),
    "wire": ("proto/wire/*.c proto/load.c", f"{FORM} \x1f\x8b\x08 ?layout= &topology= ?input="),
    "stl": ("proto/model/stl/*.c", f"{NUMBERS} COLOR= MATERIAL="),
    "obj": ("proto/model/obj/*.c", f"{NUMBERS} ../ 1/1/1 -1//-1 -s -o -clamp -bm \\\n \nl \np"),
    "ply_off": ("proto/model/ply/*.c proto/model/off.c", f"{NUMBERS} STCN4nOFF BINARY"),
    "gltf": ("proto/model/gltf/**/*.c", f"{NUMBERS} {JSON} 5120 5121 5122 5123 5125 5126"),
    "archive": (
        "proto/model/3mf/*.c",
        f"{NUMBERS} {XML} {FORM} PK\1\2 PK\3\4 PK\5\6 PK\6\6 PK\6\7 PK\7\10",
    ),
    "dae_fbx": ("proto/model/assimp/*/*.c", f"{NUMBERS} {XML}"),
    "image": ("", f"{MARKERS} {JPEG}"),
    "render": ("proto/scene/option_table.c proto/wire/json/draw.c", f"{NUMBERS} {JSON}"),
}


def dictionary(target: str) -> str:
    """In libFuzzer's format."""
    patterns, others = WORDS[target]
    words = set(others.split(" "))
    for pattern in patterns.split():
        for source in Path().glob(pattern):
            words.update(WORD.findall(source.read_text(encoding="utf-8")))
    escaped = ("".join(f"\\x{ord(letter):02x}" for letter in word) for word in sorted(words))
    return "".join(f'"{word}"\n' for word in escaped)
