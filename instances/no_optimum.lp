\ The leader ships up to 25 tonnes, at a cost of 1 for each, and earns 12 for each truck that the follower hires.
\ The follower hires as few trucks of 10 tonnes as it can. Any load just over 20 tonnes needs a third truck, so
\ the infimum -16 is not attained. With --margin 0.01 the optimum is -15.99.
Minimize
 cost: load - 12 trucks
Subject To
 carry: 10 trucks - load >= 0
Bounds
 load <= 25
 trucks <= 5
General
 trucks
End
