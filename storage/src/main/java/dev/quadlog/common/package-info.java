/** What every module shares: errors that are fit to show, cancellation and text input. Internal. */
package dev.quadlog.common;
