lexer grammar Letters;

fragment LETTER : [\p{L}] ;
