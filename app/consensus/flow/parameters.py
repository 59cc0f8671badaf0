"""The values that tune `flow`, one class for each stage.

Lengths are in ant lengths, and variances are per axis, in square ant lengths. A cost is a
negative natural log of a chance. A voice is one trusted player.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class RepeatParameters:
    """Which of one player's plays of an ant are merged or left out."""

    distance: float = 0.5  # a repeat is this near the other play at every step
    most_plays: int = 2  # that differ from each other and are still used at one step


@dataclass(frozen=True)
class CameraParameters:
    """What counts as a shift of the whole picture."""

    fewest_ants: int = 3
    least_shift: float = 0.25
    least_ratio: float = 3.0  # of the shift to the median difference among the ants' moves
    window: int = 7  # steps; a shared move that lasts half as long is the ants' own


@dataclass(frozen=True)
class ScatterParameters:
    """Click errors, as assumed until the plays themselves show more."""

    usual_variance: float = 0.055**2
    least_variance: float = 0.004**2
    tracker_variance: float = 0.09**2  # against clicks, so with the error that all players share
    first_click_variance: float = 0.06**2  # added, since that click is on a circle, not on the ant
    usual_lag: float = 0.02  # the variance that is added for each unit of squared speed
    usual_memory: float = 0.6  # the share of an error that persists to the next step
    most_memory: float = 0.8
    prior_clicks: int = 15  # the weight of an assumed value against measured clicks
    widest_square: float = 0.4  # of the distance between two clicks that are learnt from
    play_range: tuple[float, float] = (0.7, 3.0)  # of one round's change to a play's variance


@dataclass(frozen=True)
class NeighbourParameters:
    """The density of other ants around an ant, which rises with the squared distance from it."""

    nearest_density: float = 0.1  # per square length
    far_density: float = 0.7
    rise: float = 3.0
    nearest_share: float = 0.7  # of the usual chance of a move, for one that ends on the other ant


@dataclass(frozen=True)
class PairParameters:
    """Whether two plays are on one ant."""

    radius: float = 0.5  # clicks further apart are on different ants, unless the scatter is wide
    radius_deviations: float = 7.0  # the radius in deviations of a wide scatter
    change_at_rest: float = 0.001  # the chance, a step, that two plays join or part
    change_in_motion: float = 0.06
    same_name_odds: float = 20.0  # for two plays that begin side by side under one name
    crowd: int = 24  # plays of one ant, above which only a sample of clicks is compared
    sample: int = 6  # clicks of one name in each cell of half the radius


@dataclass(frozen=True)
class TrustParameters:
    """How scribbling and an idle mouse are told from following. A void play follows no ant."""

    honest_leaving: float = 0.004  # the chance, a step, of leaving the other players to be alone
    scribbling_leaving: tuple[float, float] = (0.7, 0.15)  # that, for wild and gentle scribbles
    missed_clicks: int = 2  # in a row, which are not yet leaving
    joined_discount: float = 0.7  # of companions who went on to another ant's players
    void_if_good: float = 0.003  # the share of void plays among a good player's
    void_if_vandal: float = 0.95
    vandals: float = 0.05  # their share of all players
    left_behind_odds: float = 7.0  # log odds of a void play, if its mouse stayed and the ant left
    restless_odds: float = 6.0  # those of a play that is always alone, and too fast for an ant
    restless_pace: float = 2.0  # times that of the faster confirmed plays
    restless_clicks: int = 5  # it must have more
    fewest_confirmed: int = 10  # plays, to know the ants' pace
    idle_clicks: int = 3  # more equal clicks than this are an idle mouse
    least_kept: float = 0.25  # plays with less trust are set aside
    least_trust: float = 0.01


@dataclass(frozen=True)
class CollusionParameters:
    """How players who agree on made-up paths are found. A click is astray if it is outvoted,
    far from its ant's majority, and on no other majority's ant.
    """

    distance: float = 0.6
    fewest_checked: int = 5  # clicks beside two other voices, for a play to be judged
    fewest_astray: int = 3  # clicks, for a play to be astray
    least_astray_share: float = 0.15  # of its checked clicks
    honest_rate: float = 0.1  # the least share of honest plays that is taken to go astray
    colluding_rate: float = 0.7
    colluders: float = 0.01  # their share of all players


@dataclass(frozen=True)
class DoubleParameters:
    """When two tracklets are one ant."""

    distance: float = 0.6  # between their tips
    longest: int = 200  # steps that are compared
    new_ant_cost: float = 4.0  # of an ant that comes from nowhere
    slip_cost: float = 3.0
    misclick_cost: float = 4.0  # the most that one step counts against one ant
    lag_cost: float = 3.0  # of a player who is up to a step behind
    partial_cost: float = 1.0  # of being one ant for only part of the tracklets
    sloppy_variance: float = 3.0  # times the usual
    sloppy_cost: float = 2.0


@dataclass(frozen=True)
class PileParameters:
    """When one cluster is two ants."""

    most_cost: float = 8.0  # of two ants at one place, however close their clicks
    cost_a_step: float = 3.0  # and the most for each step of that
    regrouping_cost: float = 1.0  # of parting players otherwise than as they came in
    least_odds: float = 3.0  # the log odds that parting a cluster needs
    fresh_share: float = 0.5  # of a later step's evidence, since click errors persist
    stray_distance: float = 0.3  # a minority this near its majority is no sign of a slip
    stray_lead: float = 2.5  # if that majority leads by more voices than this
    brief: int = 2  # steps within which any fork may end a pile
    forks: int = 3  # that are tried as the end of one pile
    unanimous_voices: float = 2.5  # more who go on to another ant keep their own ant's position
    apart_ratio: float = 2.0  # so do fewer, if their squared offset is this many times its variance
    fallback_confidence: float = 0.4  # of such a position


@dataclass(frozen=True)
class MotionParameters:
    """The Student-t distribution of an ant's move."""

    degrees_of_freedom: float = 3.0
    memory: float = 0.65  # a pace is a mean of speeds that fades by this much a step
    window: int = 7  # steps in that mean
    prior_weight: float = 0.4  # of the colony's median speed in that mean
    slowest: float = 0.03  # pace
    scale: float = 0.75  # of a move, over the pace
    scale_exponent: float = 0.65  # an unseen ant's range grows as this power of the time
    forgetting: float = 10.0  # steps over which an unseen ant's pace returns to the usual
    most_pace_odds: float = 2.5  # the log odds that like or unlike paces can give a link
    most_likeness: float = 0.7  # the correlation of paces before and after a step
    most_persistence: float = 0.5  # the share of a move that carries over to the next


@dataclass(frozen=True)
class SlipParameters:
    """Each spot has its own chance of misleading a player, drawn from a beta distribution."""

    shape: float = 0.3  # the smaller, the more that players err together
    at_encounter: float = 0.045  # the mean chance
    out_of_view: float = 0.06  # that of resuming on another ant after one was hidden


@dataclass(frozen=True)
class LinkParameters:
    """What a way from one node to another gains from where the ants are."""

    reach: float = 0.5  # how near another ant must come to mislead a player
    tracker_reach: float = 0.8
    path_error: float = 0.1  # what a straight line between two steps misses of the true way
    encounter: float = 1.25  # two moves whose middles are nearer than this may be exchanged
    most_distance_cost: float = 5.0  # of slipping to an ant that never came within reach
    tracker_slip: float = 0.15  # the chance for each of the two tracks in a swap
    empty_circle_cost: float = 4.0  # of a circle on a tracker's point that held no ant
    untracked_density: float = 0.01  # ants that nobody follows, per square length
    unplayed_density: float = 0.3  # added to that, times the share of listed ants without plays
    horizon: float = 14.0  # alternatives that cost more are dropped
    horizon_with_pins: float = 35.0  # a pin may need a very unlikely one


@dataclass(frozen=True)
class MajorityParameters:
    """When most of an ant's players decide its way, and what is left if they are overruled."""

    least_lead: float = 0.5  # in voices, over all the others together
    ant_votes: float = 100.0  # the votes that weigh as much as one ant that need not vanish
    kept_margin: float = 0.3  # of a link that is kept against the rest of the model
    lasting_steps: int = 5  # a shorter track that begins at a tie may be a few missed clicks
    overruled_chance: float = 0.2  # the least chance that an overruled majority was right


@dataclass(frozen=True)
class MarginParameters:
    """How margins become chances. They take the clusters for granted, so they are scaled down."""

    scale: float = 0.6
    close_scale: float = 0.36  # where moving ants all but coincide, and the clusters are a guess
    close: tuple[float, float] = (0.15, 0.3)  # distances over which that gives way to `scale`
    moving: tuple[float, float] = (0.05, 0.3)  # moves over which it takes effect


@dataclass(frozen=True)
class TrackerParameters:
    """How a tracker's points are put onto the steps, and what its links gain."""

    notable: float = 0.02  # with less suspicion, a move counts as sure
    bridge: float = 1.0  # a gap within a step is interpolated over this distance
    short_gap: int = 5  # frames over which it is, however far the ant went
    encounter: float = 1.5  # between two tracks' suspicious places, for them to be exchanged
    sure_margin: float = 20.0  # of a move that nothing speaks against; a pin can still overrule it
    most_suspicion: float = 0.6  # more would make the tracker's own way the less likely by far
    calibrated_gain: float = 1.2  # of a calibrated tracker's sure move, against players
    false_detection_gain: float = -3.0  # of a link to a point where players found no ant
    witnesses: float = 1.5  # voices that must find none there
    late_distance: float = 1.5  # from a start to a track that the tracker began after it
    late_confidence: float = 0.7  # in such a track


@dataclass(frozen=True)
class AuditParameters:
    """When players contradict a tracker's sure moves, and when it is set aside for that."""

    on_track: float = 0.4  # a click this near a tracker's point is on it
    off_track: float = 0.75  # and one this far is off it
    lag: float = 0.5  # the share of the ant's move that is added to that
    encounter: float = 0.8  # two tracks that come this close may mislead players too
    players_errors: float = 0.005  # the share of right moves that two players contradict anyway
    prior_moves: int = 50  # right moves that a tracker is credited with before any is judged
    most_overruled: float = 0.15  # it is set aside from this share of its judged moves on
    fewest: int = 3  # overruled moves for that, or players who contradict most judged moves
    above_chance: float = 0.1  # by this share more clicks must meet its points than by chance
    prior_changes: float = 5.0  # changes of ant that the computer is taken to have foretold exactly
    least_suspicion: float = 0.3  # the share of its suspicion that stands however often confirmed


@dataclass(frozen=True)
class GapParameters:
    """Links over steps in which nobody followed an ant."""

    most_end_cost: float = 5.0  # a track may end or begin where that costs less
    candidates: int = 24  # ends for each beginning
    step_distance: float = 0.03  # the length that a step counts as in the search for them
    same_name_gain: float = 1.5
    witness_cost: float = 2.0  # for each player who says that the ant is still out of view
    most_witnesses: int = 4
    horizon: float = 7.0  # links that would lose by more are dropped


@dataclass(frozen=True)
class NameParameters:
    """How starts, pins and the names of plays name the tracks."""

    start_distance: float = 0.4  # from a start to its node
    expected_distance: float = 1.0  # that, where the node has the ant's name or is a tracker's
    pin_distance: float = 0.55
    name_gain: float = 0.35  # the distance that a node with the ant's name is ahead by
    voice_odds: float = 30.0  # that one more player was given the right name
    most_voices: float = 3.0  # that add to those odds
    unopposed_odds: float = 10.0
    disputed_confidence: float = 0.4  # in a stretch that a stronger claim contradicts
    resumed_confidence: float = 0.3  # in a track that gets its name back after such a claim
    jump: float = 1.5  # two stretches of one name that are further apart contradict each other


@dataclass(frozen=True)
class PinParameters:
    """How tracks are rerouted through pins."""

    most_cost: float = 45.0  # a pin that no cheaper route reaches is not joined to its ant's past
    sure_odds: float = 8.0  # the log odds of a route that has no rival
    attempts: int = 3  # for each pin, since one route may displace another


@dataclass(frozen=True)
class PositionParameters:
    """How a node's clicks are averaged."""

    degrees_of_freedom: float = 6.0  # of a click's error
    shared_variance: float = 0.06**2  # all players have it, so more of them do not lessen it
    added_variance: float = 0.06**2  # keeps one precise player from outweighing all the others
    tracker_variance: float = 0.06**2
    smoothing_rounds: int = 6
    far: float = 0.5  # a click this far from its node's point disputes it
    far_click_right: float = 0.45  # the chance of that, times such clicks' share of the voices


@dataclass(frozen=True)
class DoubtParameters:
    """Which doubts are listed, and how far they reach."""

    least_chance: float = 0.005
    most_chance: float = 0.95
    rival_share: float = 0.2  # of the likeliest rival's chance, for an ant to be named in a doubt
    pooled_steps: int = 10  # over which an ant's slight doubts are added up
    apart: float = 0.5  # a doubt grows on each side until its ants are this far apart
    most_growth: int = 4  # steps
    stays_put: float = 0.85  # the chance, a step, that an ant is still where it was lost
    witness_error: float = 0.02  # the chance that a player who saw it leave the view is wrong
    tracker_loss: float = 0.3  # the most doubt in an ant that only a tracker lost


@dataclass(frozen=True)
class ReportParameters:
    """What is said of plays and players."""

    on_ant: float = 0.3  # a click that was set aside is on an ant this near
    usual_agreement: float = 0.9  # counts as one more play of each player
    fewest_compared: int = 5  # clicks beside another player's, for a scatter to be given


REPEATS = RepeatParameters()
CAMERA = CameraParameters()
SCATTER = ScatterParameters()
NEIGHBOURS = NeighbourParameters()
PAIRS = PairParameters()
TRUST = TrustParameters()
COLLUSION = CollusionParameters()
DOUBLES = DoubleParameters()
PILES = PileParameters()
MOTION = MotionParameters()
SLIPS = SlipParameters()
LINKS = LinkParameters()
MAJORITY = MajorityParameters()
MARGINS = MarginParameters()
TRACKER = TrackerParameters()
AUDIT = AuditParameters()
GAPS = GapParameters()
NAMES = NameParameters()
PINS = PinParameters()
POSITIONS = PositionParameters()
DOUBTS = DoubtParameters()
REPORTS = ReportParameters()
