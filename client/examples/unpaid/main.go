// Command unpaid prints the invoices that are still to be paid. It takes an API key with billing.read:
//
//	TELEOPS_URL=http://127.0.0.1:8080 TELEOPS_API_KEY=teleops_key_… go run ./client/examples/unpaid
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/teleops/teleops/client"
)

func main() {
	c, err := client.New(os.Getenv("TELEOPS_URL"), os.Getenv("TELEOPS_API_KEY"), client.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for invoice, err := range c.Invoices(context.Background(), &client.InvoiceWhereInput{Status: new(client.InvoiceStatusIssued)}) {
		if errors.Is(err, client.ErrForbidden) {
			log.Fatal("this key needs billing.read")
		} else if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s\t%s\tdue on %s\n", *invoice.Number, invoice.Due, invoice.DueOn)
	}
}
