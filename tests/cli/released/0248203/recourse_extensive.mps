NAME          recourse
ROWS
 N  obj
 E  balance_low
 E  balance_high
COLUMNS
    x1        obj                 -3
    x1        balance_low             2
    x1        balance_high             2
    x2        obj                 -4
    x2        balance_low           0.5
    x2        balance_high           0.5
    MARKER    'MARKER'                 'INTORG'
    y1_low    obj                  3
    y1_low    balance_low             2
    y2_low    obj                  2
    y2_low    balance_low             5
    y3_low    obj                1.5
    y3_low    balance_low            -2
    MARKER    'MARKER'                 'INTEND'
    y4_low    obj                  2
    y4_low    balance_low            -2
    y5_low    obj                2.5
    y5_low    balance_low             5
    y6_low    obj                3.5
    y6_low    balance_low             5
    MARKER    'MARKER'                 'INTORG'
    y1_high   obj                  3
    y1_high   balance_high             2
    y2_high   obj                  2
    y2_high   balance_high             5
    y3_high   obj                1.5
    y3_high   balance_high            -2
    MARKER    'MARKER'                 'INTEND'
    y4_high   obj                  2
    y4_high   balance_high            -2
    y5_high   obj                2.5
    y5_high   balance_high             5
    y6_high   obj                3.5
    y6_high   balance_high             5
RHS
    RHS       balance_low             6
    RHS       balance_high            12
BOUNDS
 UP BOUND     x1                   5
 UP BOUND     x2                   5
 PL BOUND     y1_low
 PL BOUND     y2_low
 PL BOUND     y3_low
 PL BOUND     y1_high
 PL BOUND     y2_high
 PL BOUND     y3_high
ENDATA
