"""What the 3D view needs: values to draw, and shapes and neighbours to choose by."""

from resuport.model.mesh import cells_at
from resuport.model.topology.sides import Sides
from resuport.operations.axes.frames import Frame
from resuport.operations.cache import Cache
from resuport.planning.plan import ResultBlock
from resuport.planning.resolve.region import EntityFinder
from resuport.planning.resolve.resolution import resolve
from resuport.planning.resolve.shapes import Box, Near, OuterSkin, Point, Shape, Sphere, parse_shape
from resuport.viewing.fields import (
    Quantity,
    ViewField,
    motion_field,
    preview_fields,
    variant_of,
    written_fields,
)
from resuport.viewing.interpolation import SegmentPoints
from resuport.viewing.picking import (
    connected_part,
    grown_cells,
    grown_nodes,
    lenient_finder,
    merged_sets,
    shrunk_cells,
    shrunk_nodes,
)
from resuport.viewing.values import (
    Extreme,
    Extremes,
    Interval,
    Scalars,
    main_component,
    read_motion,
    read_scalars,
    read_vectors,
    running_intervals,
)
