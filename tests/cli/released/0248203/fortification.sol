=obj= 10
shield_b 1
run_b 1
run_d 1
strike_a 1
strike_c 1
