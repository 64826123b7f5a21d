parser grammar TagsParser;
options { tokenVocab = TagsLexer; }

page    : content* EOF ;
content : '<' name=NAME attribute* '>' # Tag
        | TEXT                         # Prose
        ;
attribute : key=NAME '=' value=STRING ;
