lexer grammar TagsLexer;
import Letters;

NOTE : '{' (NOTE | ~[{}])* '}' -> channel(HIDDEN) ;
OPEN : '<' -> pushMode(Tag) ;
TEXT : ~[<{]+ ;

mode Tag;
CLOSE  : '>' -> popMode ;
EQUALS : '=' ;
NAME   : LETTER+ ;
QUOTE  : '"' -> more, pushMode(Quoted) ;
SPACE  : ' '+ -> skip ;

mode Quoted;
STRING : '"' -> popMode ;
INSIDE : . -> more ;
