/** Price rules, as strategies. */
@NullMarked
package com.example.rules;

import org.jspecify.annotations.NullMarked;
