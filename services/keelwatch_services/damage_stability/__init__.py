"""damage-stability: would the ship survive damage, and how does it bear a real flooding?"""
