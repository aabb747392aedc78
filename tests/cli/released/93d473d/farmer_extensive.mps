NAME          farmer
ROWS
 N  obj
 L  land
 G  wheat_good
 G  corn_good
 G  beets_good
 G  wheat_fair
 G  corn_fair
 G  beets_fair
 G  wheat_poor
 G  corn_poor
 G  beets_poor
COLUMNS
    plant_wheat  obj                150
    plant_wheat  land                 1
    plant_wheat  wheat_good             3
    plant_wheat  wheat_fair           2.5
    plant_wheat  wheat_poor             2
    plant_corn  obj                230
    plant_corn  land                 1
    plant_corn  corn_good           3.6
    plant_corn  corn_fair             3
    plant_corn  corn_poor           2.4
    plant_beets  obj                260
    plant_beets  land                 1
    plant_beets  beets_good            24
    plant_beets  beets_fair            20
    plant_beets  beets_poor            16
    buy_wheat_good  obj       79.33333333333333
    buy_wheat_good  wheat_good             1
    buy_corn_good  obj                 70
    buy_corn_good  corn_good             1
    sell_wheat_good  obj       -56.666666666666664
    sell_wheat_good  wheat_good            -1
    sell_corn_good  obj                -50
    sell_corn_good  corn_good            -1
    sell_beets_good  obj                -12
    sell_beets_good  beets_good            -1
    dump_beets_good  obj       -3.333333333333333
    dump_beets_good  beets_good            -1
    buy_wheat_fair  obj       79.33333333333333
    buy_wheat_fair  wheat_fair             1
    buy_corn_fair  obj                 70
    buy_corn_fair  corn_fair             1
    sell_wheat_fair  obj       -56.666666666666664
    sell_wheat_fair  wheat_fair            -1
    sell_corn_fair  obj                -50
    sell_corn_fair  corn_fair            -1
    sell_beets_fair  obj                -12
    sell_beets_fair  beets_fair            -1
    dump_beets_fair  obj       -3.333333333333333
    dump_beets_fair  beets_fair            -1
    buy_wheat_poor  obj       79.33333333333333
    buy_wheat_poor  wheat_poor             1
    buy_corn_poor  obj                 70
    buy_corn_poor  corn_poor             1
    sell_wheat_poor  obj       -56.666666666666664
    sell_wheat_poor  wheat_poor            -1
    sell_corn_poor  obj                -50
    sell_corn_poor  corn_poor            -1
    sell_beets_poor  obj                -12
    sell_beets_poor  beets_poor            -1
    dump_beets_poor  obj       -3.333333333333333
    dump_beets_poor  beets_poor            -1
RHS
    RHS       land               500
    RHS       wheat_good           200
    RHS       corn_good           240
    RHS       wheat_fair           200
    RHS       corn_fair           240
    RHS       wheat_poor           200
    RHS       corn_poor           240
BOUNDS
 UP BOUND     sell_beets_good          6000
 UP BOUND     sell_beets_fair          6000
 UP BOUND     sell_beets_poor          6000
ENDATA
