"""Limits on input, each set well above what real users bring."""

MAX_ID = 2**53 - 1  # the largest that JavaScript clients hold exactly
MAX_NAME_LENGTH = 200
MAX_PICTURE_SIDE = 32_768
MAX_FRAMES = 100_000_000
MAX_ANTS = 5_000
MAX_RESULT_POINTS = 10_000_000  # ants times steps
MAX_PLAY_POINTS = 200_000
MAX_IMPORT_PLAYS = 100
MAX_LIVE_LEASES = 5  # of one player on one video
MAX_PAGE = 1_000
MAX_PAGE_POINTS = MAX_PLAY_POINTS  # in a page of plays
# What a run takes in from one player. A large video allows more.
RUN_POINTS_PER_PLAYER = 1_000_000
RUN_STEPS_PER_PLAYER = 50_000
RUN_OVERLAP_PER_PLAYER = 300  # plays at any one step
MAX_CONTACTS = 1_000_000  # between ants, in one answer

MAX_OPEN_BODY_BYTES = 64 * 2**10  # what is read before the caller's credentials are checked
MAX_BODY_BYTES = 32 * 2**20  # the longest play fits, indented and at full precision
MAX_PLAYER_BODY_BYTES = 2**20  # on a player's routes, apart from a play
MAX_JSON_DEPTH = 32
MAX_JSON_CONTAINERS = 500_000
MAX_JSON_VALUES = 2_000_000

MAX_UPLOAD_BYTES = 100 * 2**30  # one video file
MAX_UPLOAD_PIXELS = 8192 * 8192  # in one of its pictures
MAX_TRACKS_BYTES = 500 * 2**20  # one file of true tracks or a tracker's
MAX_TRACKER_FILES = 5_000  # loaded together; TRex writes one for each animal
MAX_COUNT_CLICKS = 2_000  # in one player's count of the ants
NEW_PLAYERS_PER_TEN_MINUTES = 300  # from one address
PLAYER_WRITES_PER_MINUTE = 120  # to one route: plays, assignments and so on
ADDRESS_WRITES_PER_MINUTE = 5_000  # over what 40 players may send
LONG_PLAY_POINTS = 1_000  # only longer plays count toward the next two
PLAYER_POINTS_PER_HOUR = 5_000_000
ADDRESS_POINTS_PER_HOUR = 50_000_000
WRONG_SECRETS_PER_MINUTE = 100  # different ones, from one address
