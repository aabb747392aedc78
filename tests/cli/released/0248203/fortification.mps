NAME          fortification
OBJSENSE
    MAX
ROWS
 N  obj
 L  shields
 L  strikes
 L  safe_a
 L  safe_b
 L  safe_c
 L  safe_d
 L  crew
 L  down_a
 L  down_b
 L  down_c
 L  down_d
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    shield_a  shields              1
    shield_a  safe_a               1
    shield_b  shields              1
    shield_b  safe_b               1
    shield_c  shields              1
    shield_c  safe_c               1
    shield_d  shields              1
    shield_d  safe_d               1
    run_a     obj                  9
    run_a     crew                 4
    run_a     down_a               1
    run_b     obj                  6
    run_b     crew                 2
    run_b     down_b               1
    run_c     obj                  5
    run_c     crew                 3
    run_c     down_c               1
    run_d     obj                  4
    run_d     crew                 3
    run_d     down_d               1
    strike_a  strikes              1
    strike_a  safe_a               1
    strike_a  down_a               1
    strike_b  strikes              1
    strike_b  safe_b               1
    strike_b  down_b               1
    strike_c  strikes              1
    strike_c  safe_c               1
    strike_c  down_c               1
    strike_d  strikes              1
    strike_d  safe_d               1
    strike_d  down_d               1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       shields              1
    RHS       strikes              2
    RHS       safe_a               1
    RHS       safe_b               1
    RHS       safe_c               1
    RHS       safe_d               1
    RHS       crew                 6
    RHS       down_a               1
    RHS       down_b               1
    RHS       down_c               1
    RHS       down_d               1
BOUNDS
 UP BOUND     shield_a             1
 UP BOUND     shield_b             1
 UP BOUND     shield_c             1
 UP BOUND     shield_d             1
 UP BOUND     run_a                1
 UP BOUND     run_b                1
 UP BOUND     run_c                1
 UP BOUND     run_d                1
 UP BOUND     strike_a             1
 UP BOUND     strike_b             1
 UP BOUND     strike_c             1
 UP BOUND     strike_d             1
ENDATA
