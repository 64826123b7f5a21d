grammar Query;
options { caseInsensitive = true; }

query : 'select' columns+=expr (',' columns+=expr)* 'from' table=NAME ('where' filter=expr)? EOF ;

expr : expr ('*' | '/') expr        # Product
     | expr ('+' | '-') expr        # Sum
     | expr ('<' | '=' | '>') expr  # Comparison
     | '(' expr ')'                 # Group
     | (NAME | NUMBER)              # Atom
     ;

NAME    : [a-z_] [a-z_0-9]* ;
NUMBER  : [0-9]+ ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;
