* How many doors and windows should a workshop make? Run: optimo lp FILE
* Rows are N (the objective), L (at most), G (at least) or E (equal).
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  GLASS
 L  HOURS
COLUMNS
    DOORS     PROFIT    3              HOURS     3
    WINDOWS   PROFIT    5              HOURS     2
    WINDOWS   GLASS     2
RHS
    RHS       GLASS     12             HOURS     18
* Variables are at least 0 unless a bound says otherwise. UI instead of UP makes one whole.
BOUNDS
 UP BOUND     DOORS     4
ENDATA
