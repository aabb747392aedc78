NAME          lp_follower
ROWS
 N  obj
 G  r1
 L  r2
 L  r3
 L  r4
COLUMNS
    x         obj                  1
    x         r1                   1
    x         r2                  -2
    x         r3                   2
    x         r4                   3
    y         obj                 -4
    y         r1                   1
    y         r2                   1
    y         r3                   1
    y         r4                  -2
RHS
    RHS       r1                   3
    RHS       r3                  12
    RHS       r4                   4
ENDATA
