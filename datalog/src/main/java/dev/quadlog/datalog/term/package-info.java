/** Terms and stored facts as one query sees them. Internal. */
package dev.quadlog.datalog.term;
