package apptest

// Actions returns the mutations that the caller can run on a record now.
func (c *Client) Actions(id string) []string {
	record := c.Query("query($id: ID!) { node(id: $id) { ... on Actionable { availableActions } } }", V{"id": id})
	names := []string{}
	for _, name := range record.Get("node.availableActions").Array() {
		names = append(names, name.Str)
	}
	return names
}
