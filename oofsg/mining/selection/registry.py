"""The list of the stages, in the order in which they act."""

from oofsg.mining.selection.adjusted import Adjusted
from oofsg.mining.selection.ahead import Ahead
from oofsg.mining.selection.boundary import Boundary
from oofsg.mining.selection.classes import Classes
from oofsg.mining.selection.closed import Closed
from oofsg.mining.selection.commonest import Commonest
from oofsg.mining.selection.containing import Containing
from oofsg.mining.selection.cover import Cover
from oofsg.mining.selection.distinct import Distinct
from oofsg.mining.selection.explaining import Explaining
from oofsg.mining.selection.highest import Highest
from oofsg.mining.selection.largest import Largest
from oofsg.mining.selection.limits import Limits
from oofsg.mining.selection.most_edges import MostEdges
from oofsg.mining.selection.outlines import Outlines
from oofsg.mining.selection.pieces import Pieces
from oofsg.mining.selection.random_networks import RandomNetworks
from oofsg.mining.selection.shuffled import Shuffled
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.tarone import Tarone
from oofsg.mining.selection.too_general import TooGeneral
from oofsg.mining.selection.whole_census import WholeCensus

STAGES: list[type[Stage]] = [
    Limits,
    Containing,
    TooGeneral,
    Ahead,
    WholeCensus,
    Pieces,
    Closed,
    Boundary,
    Tarone,
    Shuffled,
    Explaining,
    Classes,
    Adjusted,
    Commonest,
    Largest,
    MostEdges,
    Highest,
    Cover,
    Outlines,
    Distinct,
    RandomNetworks,
]
