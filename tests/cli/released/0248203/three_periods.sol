=obj= 26
make1 6
stock1 5
stock2@s1 3
make3.2@s1 2
make2@s2 2
stock2@s2 1
make3.2@s2 4
