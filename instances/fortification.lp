\ Three decision makers. A defender shields one of four plants, and an attacker then strikes two of the others.
\ The defender runs the plants that are left, with a crew of 6, and maximises their output. The optimum is 10.
Maximize
 output: 9 run_a + 6 run_b + 5 run_c + 4 run_d
Subject To
 shields: shield_a + shield_b + shield_c + shield_d <= 1
 strikes: strike_a + strike_b + strike_c + strike_d <= 2
 safe_a: shield_a + strike_a <= 1
 safe_b: shield_b + strike_b <= 1
 safe_c: shield_c + strike_c <= 1
 safe_d: shield_d + strike_d <= 1
 crew: 4 run_a + 2 run_b + 3 run_c + 3 run_d <= 6
 down_a: strike_a + run_a <= 1
 down_b: strike_b + run_b <= 1
 down_c: strike_c + run_c <= 1
 down_d: strike_d + run_d <= 1
Binary
 shield_a shield_b shield_c shield_d strike_a strike_b strike_c strike_d run_a run_b run_c run_d
End
