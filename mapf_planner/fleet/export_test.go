package fleet

// IgnoreDependencies breaks the coordinator, to show that the tests notice.
func (c *Coordinator) IgnoreDependencies() { c.ignoreDependencies = true }
