# Writes the man page, with the commands and flags that the program itself lists.
# Usage: vertexd --help | awk -f fill.awk - vertexd.1.in

function roff(text) {
    gsub(/-/, "\\-", text)
    return text
}

function rest_of_line(words) {
    while (words--)
        sub(/^ *[^ ]+/, "")
    sub(/^ +/, "")
    return roff($0)
}

NR == FNR && /^[^ ]/ { section = $1; next }
NR == FNR && section == "Commands:" && NF {
    command = $1
    filling["@COMMANDS@"] = filling["@COMMANDS@"] ".TP\n.B " command "\n" rest_of_line(1) "\n"
}
NR == FNR && section == "Flags" && /^  --.*\)$/ {
    heading = ".TP\n.BI " roff($1) " \" " $2 "\"\n"
    variable_and_default = rest_of_line(2)
    getline
    filling["@FLAGS@"] = filling["@FLAGS@"] heading rest_of_line(0) "\n.br\n" variable_and_default "\n"
}
NR == FNR { next }

/^@.*@$/ && !filling[$0] { print "--help gave nothing for " $0 > "/dev/stderr"; exit 1 }
/^@.*@$/ { printf "%s", filling[$0]; next }
{ print }
