"""`atp soak`: an ordinary run with an attendant, who disturbs it, repairs it and measures it
for as long as it lasts, in bounded memory and disk.
"""
