"""The opening hours that are assumed for places that give none. They are model-labelled."""

OTHER_SIGHT = "Another sight that you go into"
#: By the kinds of place in visit_times.py. They name no closing day, as that differs too much.
USUAL_HOURS = {
    "Museum": "10:00-17:00",
    "Gallery": "10:00-18:00",
    "Castle or palace": "10:00-17:30",
    "Cathedral": "09:00-18:00",
    "Church or temple": "09:00-18:00",
    "Zoo": "09:00-18:00",
    "Aquarium": "10:00-18:00",
    "Theme park": "10:00-18:00",
    "Baths": "10:00-21:00",
    OTHER_SIGHT: "09:00-18:00",
}
#: The kinds of a map's sights that have no gate. Others that are gone into count as OTHER_SIGHT.
OPEN_AIR = {
    "Park or garden",
    "Viewpoint",
    "Square or street",
    "Historic quarter",
    "Bridge",
    "Mountain",
}
OPEN_AIR |= {"Beach or nature", "Waterfall", "National park"}
#: A visit of at most so many minutes is taken for a look from outside.
LOOK_MINUTES = 15
#: A map's sight is gone into if its visit takes at least so many.
INSIDE_MINUTES = 30
