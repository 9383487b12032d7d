"""Invented borders: squares side by side."""

import json


def square(x, y=0.0, side=1.0):
    corners = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]
    return {"type": "Polygon", "coordinates": [corners]}


def geojson(*properties, geometry=None):
    features = [
        {"type": "Feature", "properties": each, "geometry": geometry or square(place)}
        for place, each in enumerate(properties)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})
