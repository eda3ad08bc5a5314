/** Features: reads Karaf's files, decides which features belong together, and makes one edit of them. May use {@code fetch}. */
@NullMarked
package dev.graft.admin.feature;

import org.jspecify.annotations.NullMarked;
