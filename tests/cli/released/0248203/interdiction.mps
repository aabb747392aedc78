NAME          interdiction
ROWS
 N  obj
 L  budget
 L  weight
 L  link_a
 L  link_b
 L  link_c
 L  link_d
 L  link_e
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x_a       budget               3
    x_a       link_a               1
    x_b       budget               2
    x_b       link_b               1
    x_c       budget               2
    x_c       link_c               1
    x_d       budget               2
    x_d       link_d               1
    x_e       budget               1
    x_e       link_e               1
    a         obj                  8
    a         weight               5
    a         link_a               1
    b         obj                  7
    b         weight               3
    b         link_b               1
    c         obj                  5
    c         weight               3
    c         link_c               1
    d         obj                  6
    d         weight               2
    d         link_d               1
    e         obj                  4
    e         weight               3
    e         link_e               1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       budget               4
    RHS       weight               7
    RHS       link_a               1
    RHS       link_b               1
    RHS       link_c               1
    RHS       link_d               1
    RHS       link_e               1
BOUNDS
 UP BOUND     x_a                  1
 UP BOUND     x_b                  1
 UP BOUND     x_c                  1
 UP BOUND     x_d                  1
 UP BOUND     x_e                  1
 UP BOUND     a                    1
 UP BOUND     b                    1
 UP BOUND     c                    1
 UP BOUND     d                    1
 UP BOUND     e                    1
ENDATA
