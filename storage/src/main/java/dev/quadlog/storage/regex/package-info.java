/**
 * XPath's regular expressions. A pattern is parsed here and matched by the JDK's engine, within a
 * budget of steps, or by RE2/J, whose time is linear in the text. Internal.
 */
package dev.quadlog.storage.regex;
