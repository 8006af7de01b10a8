// Command teleops is a GraphQL server for telecom field work and billing.
package main

import (
	"os"

	"github.com/teleops/teleops/app"
)

func main() { os.Exit(app.Main(os.Args[1:])) }
