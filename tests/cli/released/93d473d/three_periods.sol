=obj= 26
make1 4
stock1 3
stock2@s1 1
make3.2@s1 4
make2@s2 4
stock2@s2 1
make3.2@s2 4
