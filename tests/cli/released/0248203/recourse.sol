=obj= -29.75
x1 4.75
x2 5
y3@low 3
