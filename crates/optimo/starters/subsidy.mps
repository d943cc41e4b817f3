* How much subsidy and water should a ministry give a farmer, who then plants for profit?
* Run: optimo bilevel FILE
* The MPS part has every variable and row of both levels, and the leader's objective.
NAME          SUBSIDY
OBJSENSE
    MAX
ROWS
 N  WORTH
 L  LAND
 L  CAPITAL
 L  CANAL
 L  NITROGEN
COLUMNS
    SUBSIDY   WORTH     -0.6           CAPITAL   -1
    WATER     WORTH     -20            CANAL     -1
    WHEAT     WORTH     900            LAND      1
    WHEAT     CAPITAL   350            CANAL     1.5
    WHEAT     NITROGEN  25
    BEANS     WORTH     1150           LAND      1
    BEANS     CAPITAL   500            CANAL     2.5
    BEANS     NITROGEN  5
    COTTON    WORTH     150            LAND      1
    COTTON    CAPITAL   900            CANAL     7
    COTTON    NITROGEN  60
RHS
    RHS       LAND      300            CAPITAL   60000
    RHS       NITROGEN  9000
BOUNDS
 UP BOUND     SUBSIDY   150000
 UP BOUND     WATER     2000
 UP BOUND     WHEAT     180
 UP BOUND     BEANS     180
 UP BOUND     COTTON    180
ENDATA
* The rest says what is the follower's. It may stand here, or in a file with the ending .aux.
@NUMVARS
3
@NUMCONSTRS
3
@OBJSENSE
MAX
* Each of the follower's variables, with its coefficient in the follower's objective.
@VARSBEGIN
WHEAT 420
BEANS 380
COTTON 950
@VARSEND
* The follower's rows. The farmer ignores NITROGEN, so the ministry must arrange for it to hold.
@CONSTRSBEGIN
LAND
CAPITAL
CANAL
@CONSTRSEND
