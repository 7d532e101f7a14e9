"""The FERC accounts (18 CFR Part 101) that an estimate is grouped into."""

# The equipment lines span three accounts, so they are compared with the sum of those.
ACCOUNTS = {
    "330": "Land and land rights",
    "331": "Structures and improvements",
    "332": "Reservoirs, dams and waterways",
    "333-335": "Turbines, generators and other equipment",
    "336": "Roads, railroads and bridges",
    "353": "Station equipment",
    "350, 354-359": "Transmission line",
}
