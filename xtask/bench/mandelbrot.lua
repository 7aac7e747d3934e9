-- The algorithm of mandelbrot.tcl, for a comparison with LuaJIT.
---@param cr number
---@param ci number
---@return integer
local function escapes(cr, ci)
    local zr, zi, n = 0.0, 0.0, 0
    while n < 100 and zr * zr + zi * zi <= 4.0 do
        zr, zi = zr * zr - zi * zi + cr, 2.0 * zr * zi + ci
        n = n + 1
    end
    return n
end

---@param size integer
---@return integer
local function main(size)
    local total = 0
    for y = 0, size - 1 do
        for x = 0, size - 1 do
            total = total + escapes(3.0 * x / size - 2.0, 2.0 * y / size - 1.0)
        end
    end
    return total
end
print(main(400))
