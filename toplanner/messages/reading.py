"""Messages on how a file of places was read."""

from toplanner.messages.message import Template

ESTIMATED_SCORES = Template(
    "estimated-scores",
    "The scores are estimates from OpenStreetMap's tags: the kind of place, and signs of fame such "
    "as a Wikipedia article. They are nobody's ratings, so change those that you disagree with.",
)
NO_NAME_COLUMN = Template("no-name-column", "There is no name column, so the places are numbered.")
NO_SCORE_COLUMN = Template("no-score-column", "There is no score column, so every place scores 1.")
NO_VISIT_COLUMN = Template(
    "no-visit-column", "There is no visit time column, so the default visit time applies."
)
ALL_SCORES_ZERO = Template(
    "all-scores-zero", "Every score in '{column}' is 0, so every place scores 1 instead."
)
ROWS_FILTERED = Template("rows-filtered", "Kept {kept:,} of {total:,} rows, by {columns:list}.")
