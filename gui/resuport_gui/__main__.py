from resuport_gui import main

raise SystemExit(main())
