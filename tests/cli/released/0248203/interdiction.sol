=obj= 9
x_b 1
x_d 1
c 1
e 1
