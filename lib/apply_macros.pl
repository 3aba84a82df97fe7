/* Accepted for programs that import it. It expands nothing: library(apply) defines
   maplist for up to seven lists. */

:- module(apply_macros, []).
