=obj= -12
x 4
y 4
