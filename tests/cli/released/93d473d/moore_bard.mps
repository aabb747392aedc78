NAME          moore_bard
ROWS
 N  obj
 L  r1
 L  r2
 L  r3
 G  r4
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x         obj                 -1
    x         r1                 -25
    x         r2                   1
    x         r3                   2
    x         r4                   2
    y         obj                -10
    y         r1                  20
    y         r2                   2
    y         r3                  -1
    y         r4                  10
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r1                  30
    RHS       r2                  10
    RHS       r3                  15
    RHS       r4                  15
BOUNDS
 UP BOUND     x                   10
 UP BOUND     y                    5
ENDATA
