% ECLiPSe's other name for library(fd_sbds).

:- module(ic_sbds, []).

:- reexport(library(fd_sbds)).
