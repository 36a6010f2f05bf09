/** What can be told of a program without data: dependencies, strata and safety. Internal. */
package dev.quadlog.datalog.analysis;
