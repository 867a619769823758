"""Code_Aster's own mesh format, `.mail`."""

from resuport.messages import say
from resuport.planning.format_declaration import Capabilities, Format, Option, Program

REAL_FORMAT = Option(
    name="real_format",
    kind="text",
    label=say("Number format"),
    default="1PE21.14",
    keyword="FORMAT_R",
    per_selection=True,
)

FORMAT = Format(
    name="aster",
    title="ASTER",
    suffixes=(".mail",),
    keyword="ASTER",
    writer="resuport.formats.aster.writer",
    capabilities=lambda _: Capabilities(fields=False),
    programs=(
        Program(
            name="aster-mesh",
            title=say("Code_Aster, the mesh alone"),
            purpose="solve",
            takes="mesh",
        ),
    ),
    options=(REAL_FORMAT,),
)
