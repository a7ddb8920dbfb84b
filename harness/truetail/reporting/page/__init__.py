"""index.html: one file that works offline.

`document` puts it together. `headline` and `grid` give what the templates show with no script running.
`details` and `points` give the data from which the scripts in static/ draw the view behind each cell.
"""
