package dev.graft.evolve.api;

import java.util.random.RandomGenerator;
import org.osgi.annotation.versioning.ConsumerType;

/** Something to optimise. */
@ConsumerType
@FunctionalInterface
public interface Problem {
    /**
     * Sets the problem up. It is called when the options are checked, when a run starts, and when a following run takes
     * up a change. Read files here, so that each run sees their present content, and write nothing.
     *
     * @param random gives the same numbers each time within a run, for choices such as which data to hold out
     * @throws dev.graft.api.CommandException to reject the run with a message for the user
     */
    Task pose(RandomGenerator random);
}
