import json
import os

STRAY_SHARE = 0.01
EDITS_PER_MARKER = 3
CANDIDATE_PRIOR = 0.02
NEW_PRIOR = 0.002
SECOND_ALLELE_GAIN = 10
SIMILAR_LENGTH = 0.8
SAME_ALLELE_EDITS = 0.1
PATIENCE = 30
MOST_WALKS = 200
FINALISTS = 10
TEMPER = 1.0
GROWTH = 1.04
EXPLAINED_SAY = 0.2
globals().update(json.loads(os.environ.get("T", "{}")))
UNANCHORED_CAP = 10
SMALL_PRIOR = 0.02
globals().update(json.loads(os.environ.get("T", "{}")))
LOG = []
