"""How Windows turns a command line into arguments."""


def through_cmd(line):
    """What is left of a line after cmd, which must find nothing in it to act on."""
    kept = ""
    quoted = False
    characters = iter(line)
    for character in characters:
        assert character != "%"
        assert quoted or character not in "&|<>()"
        if character == "^" and not quoted:
            kept += next(characters)
            continue
        quoted ^= character == '"'
        kept += character
    return kept


def split_as_on_windows(line):
    """The arguments that the C runtime makes of a line."""
    words = [""]
    quoted = False
    backslashes = 0
    characters = list(line + " ")
    while characters:
        character = characters.pop(0)
        if character == "\\":
            backslashes += 1
            continue
        if character == '"' and quoted and backslashes % 2 == 0 and characters[0] == '"':
            words[-1] += "\\" * (backslashes // 2) + characters.pop(0)
        elif character == '"':
            words[-1] += "\\" * (backslashes // 2) + '"' * (backslashes % 2)
            quoted ^= backslashes % 2 == 0
        else:
            words[-1] += "\\" * backslashes
            if character in " \t" and not quoted:
                words.append("")
            else:
                words[-1] += character
        backslashes = 0
    return words[:-1]
