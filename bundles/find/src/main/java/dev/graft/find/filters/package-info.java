/** The filters that ship. */
@NullMarked
package dev.graft.find.filters;

import org.jspecify.annotations.NullMarked;
