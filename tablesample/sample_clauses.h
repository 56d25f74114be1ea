/*
 * sample_clauses.h
 *	  Finds a query's TABLESAMPLE clauses before it is planned.
 */
#ifndef TABLESAMPLE_SAMPLE_CLAUSES_H
#define TABLESAMPLE_SAMPLE_CLAUSES_H

extern void install_sample_clauses(void);

#endif
