"""Small inputs, and reading back what was stored."""

import json

PROBLEM = {
    "depot": {"lat": 20, "lon": -75.87},
    "trucks": [{"id": "1", "capacity": 100}],
    "stations": [{"id": "a", "name": "[bold]Sur", "stock": 0, "daily_use": 10, "lat": 20.03, "lon": -75.82}],
}
STATIONS = "id,name,daily_use,stock,lat,lon\n007,=1+1,10,5,20.03,-75.82\n8,Sin sitio,20,0,,\n"
TRUCKS = "truck,capacity\nT1,100\n"


def exported(reparto, subject):
    return json.loads(reparto(f"export {subject} --format json").out)
