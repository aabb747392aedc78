=obj= -22
x 2
y 2
