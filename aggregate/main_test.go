package aggregate_test

import (
	"testing"

	"github.com/teleops/teleops/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }
